#include "air.glsl"

uniform float gloss;

in vec3 place;
in vec3 facing;
in vec3 surface;

out vec4 colour;

void main() {
    vec3 view = normalize(eye - place), normal = normalize(facing);
    // A leaf has two faces. The margin keeps the rim of a round thing from turning over.
    normal *= dot(normal, view) < -0.3 ? -1.0 : 1.0;
    vec3 light = 0.5 * (daylight(normal, 1.0) + leaf_light(normal, 1.0));
    float glint = pow(max(dot(normal, normalize(view + sun)), 0.0), 70.0);
    float rim = pow(1.0 - clamp(dot(normal, view), 0.0, 1.0), 3.0);
    colour = vec4(on_screen(max(surface, 0.0) * light + gloss * (0.35 * glint * sunlight + 0.1 * rim * horizon)), 1.0);
}
