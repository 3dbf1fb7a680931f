"""Jupyter's usual login, except that no settings file on the machine can turn it off."""

import secrets

from jupyter_server.auth.identity import PasswordIdentityProvider
from traitlets import Bunch, validate


class TokenRequired(PasswordIdentityProvider):
    @validate("token")
    def _never_empty(self, proposal: Bunch) -> str:
        if proposal.value:
            return str(proposal.value)
        self.token_generated = True  # so that Jupyter prints it
        return secrets.token_hex(24)
