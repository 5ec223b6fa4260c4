"""The chat page as a web site: its files, and the guard that keeps other sites out."""

from pathlib import Path

from aiohttp import web
from aiohttp.typedefs import Handler

from bot.sandbox.errors import ApiError
from bot.sandbox.page import Page
from bot.sandbox.person import ImpossibleAction

_STATIC = Path(__file__).with_name("static")
_LOCAL_NAMES = ("127.0.0.1", "localhost")
_HEADERS = {
    "Content-Security-Policy": "default-src 'self'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}
# Not left to the system, whose table on Windows may call a script plain text.
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}


def site_routes(page: Page) -> list[web.RouteDef]:
    routes = [*page.routes(), web.get("/", _static), web.get("/static/{name}", _static)]
    return [web.route(route.method, route.path, _guarded(route.handler)) for route in routes]


async def _static(request: web.Request) -> web.StreamResponse:
    name = request.match_info.get("name", "index.html")
    for path in _STATIC.iterdir():
        if path.name == name and path.suffix in _TYPES:
            return web.FileResponse(path, headers={"Content-Type": _TYPES[path.suffix]})
    raise web.HTTPNotFound


def _guarded(handler: Handler) -> Handler:
    async def handle(request: web.Request) -> web.StreamResponse:
        if not _is_from_the_page(request):
            raise web.HTTPForbidden(text="The demo answers only its own page on 127.0.0.1.")
        try:
            response = await handler(request)
        except (ImpossibleAction, ApiError) as error:
            raise web.HTTPBadRequest(text=str(error)) from None
        response.headers.update(_HEADERS)
        return response

    return handle


def _is_from_the_page(request: web.Request) -> bool:
    """The Host stops DNS rebinding, and the Origin stops another site's forms and scripts."""
    own_origin = f"http://{request.host}"
    is_local = request.host.partition(":")[0] in _LOCAL_NAMES
    return is_local and request.headers.get("Origin", own_origin) == own_origin
