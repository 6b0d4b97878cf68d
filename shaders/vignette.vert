uniform mat4 p3d_ProjectionMatrixInverse;

in vec4 p3d_Vertex;

out vec3 direction;

void main() {
    gl_Position = vec4(p3d_Vertex.xz, 0.0, 1.0);
    vec4 seen = p3d_ProjectionMatrixInverse * gl_Position;
    direction = seen.xyz / seen.w;
}
