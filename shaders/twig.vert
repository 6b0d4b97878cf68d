// Bends a straight twig along a Bézier curve.

uniform mat4 p3d_ViewProjectionMatrix;
uniform vec3 knots[4];
uniform float grown;

in vec4 p3d_Vertex;  // metres along, across and above its point on the curve
in vec3 p3d_Normal;
in vec3 paint;
in float share;

out vec3 place;
out vec3 facing;
out vec3 surface;

void main() {
    float t = share * grown;
    vec3 middle = mix(knots[1], knots[2], t);
    vec3 from = mix(mix(knots[0], knots[1], t), middle, t), to = mix(middle, mix(knots[2], knots[3], t), t);
    vec3 along = normalize(to - from), across = normalize(cross(vec3(0.0, 0.0, 1.0), along));
    mat3 frame = mat3(along, across, cross(along, across));
    // Wood is never a perfect curve.
    vec3 crook = 0.05 * share * (1.0 - share) * vec3(0.0, sin(17.0 * share), sin(23.0 * share));
    place = mix(from, to, t) + frame * (p3d_Vertex.xyz + crook) * smoothstep(0.0, 0.5, grown);
    facing = frame * p3d_Normal;
    surface = paint;
    gl_Position = p3d_ViewProjectionMatrix * vec4(place, 1.0);
}
