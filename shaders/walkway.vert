uniform mat4 p3d_ModelViewProjectionMatrix;

in vec4 p3d_Vertex;
in vec4 course;  // x and y in the room; metres inside the path's edge; metres along it

out vec4 on_course;

void main() {
    on_course = course;
    gl_Position = p3d_ModelViewProjectionMatrix * p3d_Vertex;
}
