uniform sampler2D faces;
uniform int face_count;
uniform vec3 face_forward[6];
uniform vec3 face_right[6];
uniform vec4 face_placement[6];  // scale and offset, from a face's plane to the texture
uniform float field_of_view;

in vec2 on_fisheye;
in float intensity;

out vec4 colour;

// An angular fisheye: the distance from its centre is in proportion to the angle from the dome's centre.
vec3 seen_at(vec2 point) {
    float radius = max(length(point), 1e-6);
    float angle = 0.5 * field_of_view * radius;
    vec2 sideways = sin(angle) * point / radius;
    vec3 direction = vec3(sideways.x, cos(angle), sideways.y);

    vec3 forward = face_forward[0], right = face_right[0];
    vec4 placement = face_placement[0];
    for (int face = 1; face < 6; face++) {
        if (face < face_count && dot(direction, face_forward[face]) > dot(direction, forward)) {
            forward = face_forward[face];
            right = face_right[face];
            placement = face_placement[face];
        }
    }
    vec2 on_face = vec2(dot(direction, right), dot(direction, cross(right, forward))) / dot(direction, forward);
    return radius > 1.0 ? vec3(0.0) : textureLod(faces, on_face * placement.xy + placement.zw, 0.0).rgb;
}

void main() {
    // Four samples, because a face's corners have several pixels to each of the projector's.
    vec2 across = dFdx(on_fisheye), up = dFdy(on_fisheye);
    vec2 first = 0.1 * across + 0.3 * up, second = 0.3 * across - 0.1 * up;
    vec3 seen = seen_at(on_fisheye + first) + seen_at(on_fisheye - first)
        + seen_at(on_fisheye + second) + seen_at(on_fisheye - second);
    colour = vec4(0.25 * seen * intensity, 1.0);
}
