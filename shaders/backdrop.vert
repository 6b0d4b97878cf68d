in vec4 p3d_Vertex;
in vec2 p3d_MultiTexCoord0;

out vec2 on_card;

void main() {
    on_card = p3d_MultiTexCoord0;
    gl_Position = vec4(p3d_Vertex.xz, 0.0, 1.0);
}
