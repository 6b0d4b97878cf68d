uniform sampler2D picture;

in vec2 on_card;

out vec4 colour;

void main() {
    vec3 shown = texture(picture, on_card).rgb;
    colour = vec4(mix(shown / 12.92, pow((shown + 0.055) / 1.055, vec3(2.4)), step(0.04045, shown)), 1.0);
}
