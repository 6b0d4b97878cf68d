uniform mat4 p3d_ViewProjectionMatrix;
uniform samplerBuffer instances;  // place and radius in pixels; colour
uniform float focal_length;
uniform vec3 camera_right;
uniform vec3 camera_up;

in vec4 p3d_Vertex;

out vec2 pixels;
flat out vec4 ball;

void main() {
    vec4 sphere = texelFetch(instances, 2 * gl_InstanceID);
    ball = vec4(texelFetch(instances, 2 * gl_InstanceID + 1).rgb, sphere.w);
    pixels = p3d_Vertex.xz * (sphere.w + 2.0);
    float pixel = (p3d_ViewProjectionMatrix * vec4(sphere.xyz, 1.0)).w / focal_length;
    gl_Position = p3d_ViewProjectionMatrix * vec4(sphere.xyz + pixel * (pixels.x * camera_right + pixels.y * camera_up), 1.0);
}
