in vec3 towards;

out vec4 colour;

float line(float degrees_off, float width) {
    return 1.0 - smoothstep(0.5 * width - 0.1, 0.5 * width + 0.1, abs(degrees_off));
}

float from_multiple(float value, float every) {
    return value - every * round(value / every);
}

void main() {
    vec3 direction = normalize(towards);
    float right = degrees(atan(direction.x, direction.y)), up = degrees(asin(direction.z));
    float narrowing = length(direction.xy);

    vec3 shade = direction.z > 0.0 ? vec3(0.1, 0.2, 0.36) : vec3(0.1, 0.26, 0.14);
    shade *= 0.8 + 0.4 * mod(floor(right / 30.0) + floor(up / 30.0), 2.0);
    float meridians = line(from_multiple(right, abs(up) > 80.0 ? 90.0 : 10.0) * narrowing, 0.25);
    shade = mix(shade, vec3(0.62), max(meridians, line(from_multiple(up, 10.0), 0.25)));
    shade = mix(shade, vec3(0.95, 0.45, 0.35), line(from_multiple(right, 90.0) * narrowing, 0.45));
    colour = vec4(mix(shade, vec3(1.0, 0.85, 0.2), line(up, 0.6)), 1.0);
}
