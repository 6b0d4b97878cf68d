uniform sampler2D sheet;

in vec2 on_sheet;
in vec3 light;

out vec4 colour;

void main() {
    vec4 leaf = texture(sheet, on_sheet);
    if (leaf.a < 0.35) discard;
    colour = vec4(pow(leaf.rgb * light + vec3(0.012, 0.025, 0.018), vec3(1.0 / 2.2)), 1.0);
}
