#version 330 core

layout(location = 0) in vec3 attr0;  // position in model space
layout(location = 1) in vec2 attr1;  // uv

uniform mat4 model;
uniform mat4 view;
uniform mat4 projection;

out vec2 texCoords;

void main() {
    gl_Position = projection * view * model * vec4(attr0, 1.0);
    texCoords = attr1;
}
