uniform sampler2D picture;

in vec2 on_card;

out vec4 colour;

void main() {
    colour = vec4(texture(picture, on_card).rgb, 1.0);
}
