uniform mat4 p3d_ViewProjectionMatrix;

in vec4 p3d_Vertex;

out vec3 place;

void main() {
    place = p3d_Vertex.xyz;
    gl_Position = p3d_ViewProjectionMatrix * p3d_Vertex;
}
