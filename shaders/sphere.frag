in vec2 pixels;
flat in vec4 ball;  // colour and radius

out vec4 colour;

void main() {
    vec2 across = pixels / ball.w;
    vec3 normal = vec3(across, sqrt(max(1.0 - dot(across, across), 0.0)));
    float lit = max(dot(normal, vec3(-0.37, 0.5, 0.78)), 0.0);
    vec3 surface = ball.rgb * (0.62 + 0.38 * lit) + 0.35 * pow(lit, 24.0);
    float beyond = length(pixels) - ball.w;
    colour = vec4(mix(surface, vec3(0.1, 0.14, 0.14), smoothstep(-0.6, 0.4, beyond)), min(0.3 * ball.w, 1.0) * (1.0 - smoothstep(0.7, 1.7, beyond)));
}
