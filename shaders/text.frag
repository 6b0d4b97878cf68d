uniform sampler2D p3d_Texture0;

in vec2 on_card;
in vec4 ink;

out vec4 colour;

void main() {
    colour = vec4(ink.rgb, ink.a * texture(p3d_Texture0, on_card, -0.6).a);
}
