// A card that faces the eye's place, and so is the same in every face of a dome and for both eyes.

uniform mat4 p3d_ViewProjectionMatrix;
uniform vec3 eye;

vec4 facing_eye(vec3 centre, vec2 offset) {
    vec3 away = normalize(centre - eye);
    // Straight down, as to the chest, "up" on the card is the way that the patient faces.
    vec3 right = normalize(cross(away, vec3(0.25 * max(-away.z, 0.0), 0.0, 1.0)));
    return p3d_ViewProjectionMatrix * vec4(centre + offset.x * right + offset.y * cross(right, away), 1.0);
}
