"""Users and tokens, and one's own password. No password or token is ever kept for a preview."""

from waermekonto.domain.kernel.errors import NotFoundError
from waermekonto.domain.kernel.messages import Message
from waermekonto.infrastructure.web.auth.access import PASSWORD_LENGTHS, ROLES, Kind, LoginError, Role
from waermekonto.infrastructure.web.console.forms import Form
from waermekonto.infrastructure.web.console.login import new_session, with_cookie
from waermekonto.infrastructure.web.console.page_requests import Flash, Page, PageRequest, Pages
from waermekonto.infrastructure.web.console.rendering import GERMAN
from waermekonto.infrastructure.web.shared.gate import SESSION_COOKIE

pages = Pages()
_USERS = "/einstellungen/benutzer"
_TOKENS = "/einstellungen/token"
_ROLE_NAMES: dict[Role, str] = {"clerk": "Sachbearbeitung", "reader": "Nur lesen", "admin": "Verwaltung"}
pages.list_in("Einstellungen", 20, "Benutzer", _USERS, role="admin")
pages.list_in("Einstellungen", 30, "Token", _TOKENS, role="admin")


@pages(_USERS, "GET", "POST", role="admin")
def users_page(request: PageRequest) -> Page:
    """List the users, and add one."""
    form = request.form
    if request.is_post:
        name = form.text("name", required=True)
        role = _role(form)
        password = _new_password(form)
        if name and role and form.ok:
            with form.submitting():
                request.resources.access.add_user(name, password, role)
                return request.go(_USERS, Flash(f"{name} kann sich jetzt anmelden."))
    return _list(request, "user")


@pages(_TOKENS, "GET", "POST", role="admin")
def tokens_page(request: PageRequest) -> Page:
    """List the tokens, and add one. It is shown on this answer only."""
    form = request.form
    token = None
    if request.is_post:
        name = form.text("name", required=True)
        role = _role(form)
        if name and role:
            with form.submitting():
                token = request.resources.access.add_token(name, role)
                request.form = Form()
    return _list(request, "token", token)


def _list(request: PageRequest, kind: Kind, token: str | None = None) -> Page:
    accounts = request.resources.access.accounts(kind)
    return request.show("setup_accounts", kind=kind, accounts=accounts, roles=_ROLE_NAMES, token=token)


@pages(f"{_USERS}/aendern", "GET", "POST", role="admin")
def user_page(request: PageRequest) -> Page:
    """Change another user's role, and if wanted the password."""
    access = request.resources.access
    name = request.name("name")
    form = request.form
    current = _role_of_another(request, "user", name)
    if request.is_post:
        role = _role(form)
        password = _new_password(form) if form.typed.get("password") or form.typed.get("again") else None
        if role and form.ok:
            with form.submitting():
                if password:
                    access.set_password(name, password)
                access.set_role(name, role)
                return request.go(_USERS, Flash(f"Der Zugang von {name} ist geändert."))
    else:
        form.typed = {"role": current}
    return request.show("setup_user", name=name, roles=_ROLE_NAMES)


@pages("/einstellungen/sperren", "GET", "POST", role="admin")
def revoke_page(request: PageRequest) -> Page:
    """Ask whether to shut a user or a token out, and do it."""
    kind: Kind = "token" if request.query("art") == "token" else "user"
    name = request.name("name")
    back = _TOKENS if kind == "token" else _USERS
    _role_of_another(request, kind, name)
    if request.is_post:
        request.resources.access.revoke(kind, name)
        return request.go(back, Flash(f"{name} ist gesperrt."))
    return request.show("setup_revoke", kind=kind, name=name, back=back)


def _role_of_another(request: PageRequest, kind: Kind, name: str) -> Role:
    """Return an account's role. One's own is out of reach, so that an administrator always remains."""
    for account in request.resources.access.accounts(kind):
        if account.name == name != request.user and not account.revoked_at:
            return account.role
    raise NotFoundError(Message("access.no-user" if kind == "user" else "access.no-such-token", name=name))


@pages("/passwort", "GET", "POST", reads=True)
def password_page(request: PageRequest) -> Page:
    """Change one's own password, which ends one's other sessions."""
    form = request.form
    if request.is_post:
        password = _new_password(form)
        if form.ok:
            try:
                # As a login, it counts towards the limit of wrong attempts.
                new_session(request, request.user, form.typed.get("current", ""))
            except LoginError as error:
                is_wrong = error.code == "access.wrong-login"
                form.errors["current"] = "Das Passwort ist falsch." if is_wrong else GERMAN(error.message)
            else:
                request.resources.access.set_password(request.user, password)
                page = request.go("/passwort", Flash("Ihr Passwort ist geändert."))
                return with_cookie(page, request, SESSION_COOKIE, new_session(request, request.user, password))
    return request.show("setup_password")


def _role(form: Form) -> Role | None:
    chosen = form.choice("role", ROLES)
    return next((role for role in ROLES if role == chosen), None)


def _new_password(form: Form) -> str:
    password = form.typed.get("password", "")
    if len(password) not in PASSWORD_LENGTHS:
        form.errors["password"] = f"Bitte {PASSWORD_LENGTHS[0]} bis {PASSWORD_LENGTHS[-1]} Zeichen eingeben."
    elif password != form.typed.get("again"):
        form.errors["again"] = "Die beiden Eingaben sind verschieden."
    return password
