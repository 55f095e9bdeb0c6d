#version 330 core

// The vertex shader of the passes that fill their viewport.

layout(location = 0) in vec3 attr0;
layout(location = 1) in vec2 attr1;

out vec2 texCoords;

void main() {
    gl_Position = vec4(attr0, 1.0);
    texCoords = attr1;
}
