#version 330 core

// Goes with careless.glsl. The colour is left over from an earlier exercise, and
// the host does not feed it.

layout(location = 0) in vec3 attr0;
layout(location = 1) in vec2 attr1;
layout(location = 2) in vec3 attr2;

uniform mat4 model, view, projection;

out vec2 texCoords;
out vec3 tint;

void main() {
    gl_Position = projection * view * model * vec4(attr0, 1.0);
    texCoords = attr1;
    tint = attr2;
}
