"""Who may ask.

Any site that a user visits can make their browser send requests to this machine. Such a request carries the
site's name in `Origin`, or in `Host` if the site has pointed its own name at this machine.
"""

import hmac
import re
from collections.abc import Collection
from http import HTTPStatus
from ipaddress import IPv4Address, IPv6Address, ip_address

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import Response
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from timbertruss.base.errors import InputError
from timbertruss.web.extra import TOKEN_VARIABLE
from timbertruss.web.replies import Refusal, Reply

_HOST = re.compile(r"(?:\[(?P<address>[0-9a-f:.]+)\]|(?P<name>[a-z0-9._-]+))(?::\d{1,5})?")
_TOKEN = re.compile(r"[!-~]+")
_PAGE = re.compile(r"/(static/[\w.-]+)?")
"""The page's own files hold nothing secret, and a browser asks for them without a token."""
_ON_EVERY_REPLY = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src 'self' data:; "
        "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def response_of(reply: Reply) -> Response:
    return Response(reply.body, reply.status, reply.headers, reply.media_type)


def _address(name: str) -> IPv4Address | IPv6Address | None:
    try:
        address = ip_address(name)
    except ValueError:
        return None
    return getattr(address, "ipv4_mapped", None) or address


def is_local(name: str) -> bool:
    """Whether a name or address always means this machine, and cannot be reached from another."""
    address = _address(name)
    return address.is_loopback if address else name.lower() == "localhost"


def _name_in(host: str) -> str | None:
    found = _HOST.fullmatch(host.lower())
    return found and (found["address"] or found["name"])


class Access:
    """The token, and the names under which the server answers besides its own address."""

    def __init__(self, token: str | None, hosts: Collection[str]) -> None:
        if token is not None and not _TOKEN.fullmatch(token):
            raise InputError("the token must be of visible ASCII letters, digits and signs, without spaces")
        for host in hosts:
            if _name_in(host) != host.lower() and not _address(host):
                raise InputError(
                    f'"{host:.80}" is not the name of a host; give it without a scheme or a port'
                )
            if token is None and not is_local(host):
                advice = f"set {TOKEN_VARIABLE} to a long secret, or give --token"
                raise InputError(f'other machines can reach "{host}", so a token is needed: {advice}')
        self.token = token
        self._hosts = {host.lower() for host in hosts}

    def require(self, scope: Scope) -> None:
        headers = Headers(scope=scope)
        arrived_at = str((scope.get("server") or ("",))[0])
        host = ", ".join(headers.getlist("host")).lower()
        if not self._is_ours(_name_in(host), arrived_at):
            message = f'this server does not answer as "{host:.80}"; --allow-host adds a name'
            raise Refusal(HTTPStatus.FORBIDDEN, message)
        for origin in headers.getlist("origin"):
            if origin.lower() not in (f"http://{host}", f"https://{host}"):
                raise Refusal(HTTPStatus.FORBIDDEN, f'a page from "{origin:.80}" may not call this server')
        if self.token is None:
            if _address(arrived_at) and not is_local(arrived_at):  # another program chose where to listen
                message = f"a server without a token answers only on its own machine; set {TOKEN_VARIABLE}"
                raise Refusal(HTTPStatus.FORBIDDEN, message)
        elif not _asks_for_the_page(scope) and not _bears(headers, self.token):
            message = 'the token is missing or wrong; send the header "Authorization: Bearer TOKEN"'
            raise Refusal(HTTPStatus.UNAUTHORIZED, message, {"WWW-Authenticate": "Bearer"})

    def _is_ours(self, name: str | None, arrived_at: str) -> bool:
        if name is None:
            return False
        is_own_address = (_address(name) or name) == (_address(arrived_at) or arrived_at)
        return is_local(name) or is_own_address or name in self._hosts


def _asks_for_the_page(scope: Scope) -> bool:
    path = scope["path"].removeprefix(scope.get("root_path", ""))
    return scope["method"] in ("GET", "HEAD") and bool(_PAGE.fullmatch(path))


def _bears(headers: Headers, token: str) -> bool:
    scheme, _, given = headers.get("authorization", "").partition(" ")
    return scheme.lower() == "bearer" and hmac.compare_digest(given.strip().encode(), token.encode())


class Guard:
    """ASGI middleware. It refuses before anything of the body is read."""

    def __init__(self, app: ASGIApp, access: Access) -> None:
        self._app = app
        self._access = access

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_our_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                MutableHeaders(scope=message).update(_ON_EVERY_REPLY)
            await send(message)

        answer = self._app
        try:
            self._access.require(scope)
        except Refusal as refusal:
            answer = response_of(refusal.reply)
        await answer(scope, receive, send_with_our_headers)
