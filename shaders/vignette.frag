uniform float clear_angle;
uniform float darkness;

in vec3 direction;

out vec4 colour;

void main() {
    // By angle, so that both eyes see its edge at the same, far, distance.
    float angle = atan(length(direction.xy), -direction.z);
    colour = vec4(0.02, 0.03, 0.03, darkness * smoothstep(clear_angle, clear_angle + 0.3, angle));
}
