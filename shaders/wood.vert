#include "air.glsl"

uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;

out vec2 along_grain;
out vec3 light;
out vec4 haze;

void main() {
    along_grain = vec2(0.12 * p3d_Vertex.x, 1.3 * (p3d_Vertex.z + p3d_Vertex.y));
    // Half in sun wherever it stands, so that a sign is as easy to read under trees as in the open.
    light = daylight(mat3(p3d_ModelMatrix) * p3d_Normal, 0.5) + 0.3;
    haze = haze_at((p3d_ModelMatrix * p3d_Vertex).xyz);
    gl_Position = p3d_ModelViewProjectionMatrix * p3d_Vertex;
}
