uniform vec2 to_window;

in vec4 p3d_Vertex;  // x, y and intensity
in vec2 p3d_MultiTexCoord0;

out vec2 on_fisheye;
out float intensity;

void main() {
    on_fisheye = 2.0 * p3d_MultiTexCoord0 - 1.0;
    intensity = p3d_Vertex.z;
    gl_Position = vec4(p3d_Vertex.xy * to_window, 0.0, 1.0);
}
