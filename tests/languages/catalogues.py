from functools import cache
from pathlib import Path
from typing import get_args

import polib

import immersive
from immersive.languages import Language
from immersive.languages.catalogue import read_catalogue

SOURCE = Path(immersive.__file__).parent
LANGUAGES = [language for language in get_args(Language) if language != "en"]
catalogue = cache(read_catalogue)


@cache
def po_file(name):
    return polib.pofile(str(SOURCE / "languages" / name))


def untranslated(texts):
    """The sentences that stay English in any language."""
    return sorted(
        {each for language in LANGUAGES for text in texts for each in catalogue(language).unknown(text)}
    )
