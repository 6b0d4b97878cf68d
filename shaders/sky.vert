uniform mat4 p3d_ViewProjectionMatrix;

in vec4 p3d_Vertex;

out vec3 towards;

void main() {
    towards = p3d_Vertex.xyz;
    // A direction, not a place, and behind everything else.
    gl_Position = p3d_ViewProjectionMatrix * vec4(towards, 0.0);
    gl_Position.z = 0.999999 * gl_Position.w;
}
