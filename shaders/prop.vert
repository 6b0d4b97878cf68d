uniform mat4 p3d_ModelViewProjectionMatrix;
uniform mat4 p3d_ModelMatrix;

in vec4 p3d_Vertex;
in vec3 p3d_Normal;
in vec4 paint;

out vec3 place;
out vec3 facing;
out vec3 surface;

void main() {
    place = (p3d_ModelMatrix * p3d_Vertex).xyz;
    facing = normalize(mat3(p3d_ModelMatrix) * p3d_Normal);
    surface = paint.rgb;
    gl_Position = p3d_ModelViewProjectionMatrix * p3d_Vertex;
}
