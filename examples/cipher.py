"""Break a substitution cipher: find the key whose plain text looks most like English."""

import re
from pydoc_data.topics import topics
from string import ascii_lowercase as alphabet

import numpy as np

import permqio

MESSAGE = (
    "the order in which things are done is often the only choice that is left to us and it matters more than most "
    "people expect a driver who drops the heavy parcels first will use less energy than one who takes the shortest "
    "way and a printer who runs the light colours before the dark ones will spend less time cleaning the press"
)
SPACE = len(alphabet)


def numbers(text):
    return np.array([alphabet.find(letter) % (SPACE + 1) for letter in re.sub("[^a-z]+", " ", text.lower())])


english, counts = numbers(" ".join(topics.values())), np.full((SPACE + 1,) * 3, 0.1)
np.add.at(counts, (english[:-2], english[1:-1], english[2:]), 1)
likelihood = np.log(counts)
secret = np.append(np.random.default_rng(0).permutation(SPACE), SPACE)[numbers(MESSAGE)]


def decipher(key):
    return np.append(key, SPACE)[secret]


def englishness(key):
    text = decipher(key)
    return likelihood[text[:-2], text[1:-1], text[2:]].sum()


result = permqio.maximize(englishness, len(alphabet))
print("".join((alphabet + " ")[letter] for letter in decipher(result.order)))
