uniform vec3 tone;

in vec2 on_card;
in float opacity;
in float pointed;  // 0 for a dot, and 1 for a star

out vec4 colour;

void main() {
    vec2 roots = sqrt(abs(on_card));
    float radius = mix(length(on_card), roots.x + roots.y - 0.1, pointed);
    colour = vec4(mix(vec3(1.0), tone, smoothstep(0.1, 0.7, radius)), opacity * (1.0 - smoothstep(0.55, 1.0, radius)));
}
