#version 330 core

// Marks where the surface is.

out vec4 color;

void main() {
    color = vec4(1.0);
}
