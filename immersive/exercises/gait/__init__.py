"""The gait subgoals of Lyu, "Adaptive Generation of Movement Challenges for Gait Rehabilitation"."""
