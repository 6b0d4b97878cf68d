const int JOINTS = 19;

uniform vec4 places[JOINTS];
uniform float height;
uniform float opacity;

in vec2 from_pelvis;

out vec4 colour;

void main() {
    float shade = 1.0 - smoothstep(0.03, 0.25, length(from_pelvis) / height);
    colour = vec4(0.03, 0.06, 0.08, 0.38 * opacity * shade);
}
