"""Listening on a port, with one process or several."""

import gc
import os
import socket
from collections.abc import Callable
from contextlib import closing, suppress

import uvicorn
from litestar import Litestar
from uvicorn.supervisors import Multiprocess

from waermekonto.domain.kernel.errors import RefusedError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.app import create_app
from waermekonto.infrastructure.web.service import Service

_LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"waermekonto.web": {"level": "INFO"}},
}


def app_of_this_process() -> Litestar:
    """Return the app of a worker process, on the store that `serve` has named."""
    app = create_app(os.environ["WAERMEKONTO_DB"])
    # Or else each full collection scans all that was imported, and holds up every request for a tenth of a second.
    gc.freeze()
    app.state.service.follower.start()
    return app


def serve(db: str, host: str, port: int, workers: int, announce: Callable[[str, Service], None]) -> None:
    """Serve until a signal comes. `announce` is given the address once the port is taken."""
    with closing(_listening(host, port)) as listener:
        with closing(Service(db)) as service:
            announce(f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}", service)
        # Worker processes inherit it, and unlike an argument it is hidden from the machine's other users.
        os.environ["WAERMEKONTO_DB"] = db
        config = uvicorn.Config(
            f"{__name__}:{app_of_this_process.__name__}",
            factory=True,
            workers=workers,
            ws="none",
            lifespan="on",
            log_config=_LOGGING,
            access_log=False,
            server_header=False,
            timeout_worker_healthcheck=60,
        )
        with suppress(KeyboardInterrupt):
            if workers > 1:
                Multiprocess(config, sockets=[listener]).run()
            else:
                uvicorn.Server(config).run([listener])


def _listening(host: str, port: int) -> socket.socket:
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except (OSError, TypeError) as error:
        raise RefusedError(Message("http.cannot-listen", host=host, port=port, cause=error)) from None
    # Without it, each answer on a connection that is kept open waits 40 ms.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener
