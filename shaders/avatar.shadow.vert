const float LIFT = 0.018;  // Just above any marks on the ground.

uniform mat4 p3d_ModelViewMatrix;
uniform mat4 p3d_ProjectionMatrix;

in vec4 p3d_Vertex;

out vec2 from_pelvis;

void main() {
    from_pelvis = p3d_Vertex.xy;
    vec4 seen = p3d_ModelViewMatrix * vec4(p3d_Vertex.xy, LIFT, 1.0);
    // In perspective it looks the same a little nearer the eye, where a slope does not cut it.
    if (p3d_ProjectionMatrix[3][3] == 0.0) seen.xyz *= 0.97;
    gl_Position = p3d_ProjectionMatrix * seen;
}
