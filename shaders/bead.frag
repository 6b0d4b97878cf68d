// A disc or a ring, with a dark edge so that it shows against sky as well as leaves.

uniform float sweep;  // The share of it that is bright, clockwise from the top.

in vec2 on_card;
flat in vec4 paint;

out vec4 colour;

void main() {
    float radius = length(on_card), pixel = 0.5 * length(fwidth(on_card));
    float gap = paint.a > 0.0 ? max(radius - 1.0, paint.a - radius) : radius - 1.0;
    float lit = 1.0 - smoothstep(-pixel, pixel, gap);
    lit *= fract(0.25 - atan(on_card.y, on_card.x) / 6.2831853) <= sweep ? 1.0 : 0.15;
    float edge = 0.7 * (1.0 - smoothstep(-pixel, pixel, gap - min(2.2 * pixel, 0.35)));
    colour = vec4(mix(vec3(0.05, 0.11, 0.09), paint.rgb, lit), max(lit, edge));
}
