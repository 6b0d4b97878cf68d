"""Makes `models/avatar/avatar.glb`: python tools/make_avatar.py"""

from avatar.clothes import clothes, shoes
from avatar.hands import hands
from avatar.head import head
from avatar.saving import save
from environment import ROOT


def main() -> None:
    triangles = save(clothes() + shoes() + hands(), head(), ROOT / "models" / "avatar" / "avatar.glb")
    print(f"avatar: {triangles} triangles")


if __name__ == "__main__":
    main()
