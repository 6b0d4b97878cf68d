uniform vec2 size;
uniform vec4 backing;

in vec2 on_card;

out vec4 colour;

void main() {
    float radius = min(0.3 * size.y, 0.04);
    float outside = length(max(abs(on_card - 0.5) * size - 0.5 * size + radius, 0.0)) - radius;
    colour = vec4(backing.rgb, backing.a * clamp(-outside / max(fwidth(outside), 1e-6), 0.0, 1.0));
}
