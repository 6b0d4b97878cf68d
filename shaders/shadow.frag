uniform sampler2D sheet;

in vec2 on_sheet;

out vec4 colour;

void main() {
    colour = vec4(0.0, 0.0, 0.0, 0.9 * texture(sheet, on_sheet).a);
}
