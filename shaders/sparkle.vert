#include "facing.glsl"

uniform vec4 ball;  // its place, and how far it spreads
uniform float age;  // from 0 to 1

in vec4 p3d_Vertex;  // a corner, and which spark it is, from 0 to 1

out vec2 on_card;
out float opacity;
out float pointed;

void main() {
    float spark = p3d_Vertex.z, up = 1.5 * spark - 0.5, chance = fract(spark * 11.3);
    vec3 way = vec3(sqrt(1.0 - up * up) * vec2(cos(43.2 * spark), sin(43.2 * spark)), up);
    float flown = (1.0 - (1.0 - age) * (1.0 - age)) * (0.6 + 0.4 * chance);
    on_card = p3d_Vertex.xy;
    opacity = smoothstep(0.0, 0.1, age) * (1.0 - smoothstep(0.55, 1.0, age));
    pointed = 1.0;
    gl_Position = facing_eye(ball.xyz + ball.w * (0.2 + flown) * way, ball.w * (0.09 + 0.1 * chance) * on_card);
}
