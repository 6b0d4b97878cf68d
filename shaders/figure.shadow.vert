// In metres, whatever the figure's scale: just above any marks on the ground.
const float LIFT = 0.018;

uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;

in vec4 p3d_Vertex;
in vec2 p3d_MultiTexCoord0;

out vec2 from_middle;

void main() {
    from_middle = p3d_MultiTexCoord0;
    float height = LIFT / max(length(p3d_ModelMatrix[2].xyz), 0.001);
    gl_Position = p3d_ModelViewProjectionMatrix * vec4(p3d_Vertex.xy, height, 1.0);
}
