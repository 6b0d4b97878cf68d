uniform vec2 window_size;

in vec4 p3d_Vertex;  // pixel, and place in the font's picture
in vec4 p3d_Color;

out vec2 on_card;
out vec4 ink;

void main() {
    on_card = p3d_Vertex.zw;
    ink = p3d_Color.bgra;
    gl_Position = vec4((2.0 * p3d_Vertex.xy / window_size - 1.0) * vec2(1.0, -1.0), 0.0, 1.0);
}
