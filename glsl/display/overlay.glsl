#version 330 core

// One panel of the overlay: premultiplied, top row first, a texel to a pixel.

in vec2 texCoords;
out vec4 color;

uniform sampler2D panel;

void main() {
    vec2 position = vec2(texCoords.x, 1.0 - texCoords.y) * vec2(textureSize(panel, 0));
    color = texelFetch(panel, ivec2(position), 0);
}
