in vec2 from_middle;

out vec4 colour;

void main() {
    colour = vec4(0.03, 0.06, 0.08, 0.42 * (1.0 - smoothstep(0.4, 1.0, length(from_middle))));
}
