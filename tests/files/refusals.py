import pytest

from mmsdesk.model.errors import InputError


def refusal_naming(id, pattern):
    """Expect an InputError that has this id, and whose words name a place or a value."""
    return pytest.raises(InputError, match=pattern, check=lambda error: error.message.mentions(id))
