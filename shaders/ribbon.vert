uniform mat4 p3d_ViewProjectionMatrix;
uniform float focal_length;
uniform float half_width;  // metres
uniform float thinnest;  // pixels

in vec4 p3d_Vertex;
in vec3 sideways;  // the direction to the left, and from -1 to 1 how far this vertex goes that way
in vec4 paint;

out vec4 ink;
out float across;

void main() {
    float pixel = abs((p3d_ViewProjectionMatrix * p3d_Vertex).w) / focal_length;
    vec2 offset = sideways.xy * sideways.z * (max(half_width, thinnest * pixel) + 1.5 * pixel);
    gl_Position = p3d_ViewProjectionMatrix * (p3d_Vertex + vec4(offset, 0.0, 0.0));
    ink = paint;
    across = sideways.z;
}
