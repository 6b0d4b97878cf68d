in vec4 ink;
in float across;

out vec4 colour;

void main() {
    float pixels_inside = (1.0 - abs(across)) / max(length(vec2(dFdx(across), dFdy(across))), 1e-6);
    colour.rgb = mix(vec3(0.2, 0.17, 0.12), ink.rgb, smoothstep(1.0, 2.0, pixels_inside));
    colour.a = ink.a * smoothstep(0.0, 1.0, pixels_inside);
}
