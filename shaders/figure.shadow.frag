in vec2 from_middle;

out vec4 colour;

void main() {
    colour = vec4(0.03, 0.06, 0.08, 0.38 * (1.0 - smoothstep(0.5, 1.0, length(from_middle))));
}
