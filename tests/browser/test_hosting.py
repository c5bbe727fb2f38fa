"""Private workspaces on a hosted copy."""

import sys

from tests.browser.oidc import Provider
from tests.browser.proxy import Proxy
from tests.support import ROOT

NOT_THEIRS = "That analysis is not among your saved analyses"


def make_recovery_key(app, label="Make a recovery key"):
    app.click(label)
    return app.page.get_by_test_id("stCode").locator("code").inner_text()


def enter_recovery_key(app, key):
    app.fill("Recovery key of another workspace", key)
    app.click("Open that workspace")


def test_two_visitors_are_apart_and_find_their_own_work_after_a_restart(serve, visitor, database_url):
    plain_streamlit = (sys.executable, "-m", "streamlit", "run", str(ROOT / "streamlit_app.py"), "--server.port")
    server = serve(plain_streamlit, STRATIFY_HOSTED="1", STRATIFY_DATABASE_URL=database_url)
    first, second = visitor(server.url), visitor(server.url)
    first.save("First's study")
    bookmark = first.page.url.removeprefix(server.url)
    second.save("Second's study")
    second.visit(bookmark)
    second.sees(NOT_THEIRS)
    assert [cookie["httpOnly"] for cookie in first.context.cookies() if cookie["name"] == "stratify_key"] == [True]

    server.restart()
    for app, own, other in ((first, "First's", "Second's"), (second, "Second's", "First's")):
        app.visit("/saved")
        app.sees(own)
        assert other not in app.text
        app.click("Recovery key")
    enter_recovery_key(second, "wrong")
    second.sees("not known")
    enter_recovery_key(second, make_recovery_key(first))
    second.sees("First's study")
    second.click("Leave this workspace")
    second.sees("Second's study")


def test_behind_a_proxy_that_strips_cookies_the_recovery_key_still_works(server, visitor):
    visitor(server.url).save("The operator's own")
    with Proxy(server.port, strip_cookies=True) as proxy:
        app = visitor(proxy.url)
        app.save("No cookie")
        app.go("Saved")
        app.sees("keeps no cookie")
        assert "operator" not in app.text
        key = make_recovery_key(app)
        app.page.reload()
        app.sees(NOT_THEIRS, "Nothing is saved yet")
        enter_recovery_key(app, key)
        app.go("Analyse")
        app.sees("Saved as “No cookie”")


def test_login(serve, visitor):
    server = serve()
    with Provider() as provider:
        (server.folder / ".streamlit").mkdir()
        (server.folder / ".streamlit" / "secrets.toml").write_text(
            f'STRATIFY_HOSTED = "1"\n[auth]\nredirect_uri = "{server.url}/oauth2callback"\n'
            f'cookie_secret = "{"x" * 40}"\n'
            f'client_id = "app"\nclient_secret = "secret"\nserver_metadata_url = "{provider.url}/metadata"\n'
        )
        server.restart()

        def signed_in(user):
            provider.user, app = user, visitor(server.url)
            with app.page.expect_response(lambda response: "/oauth2callback" in response.url):
                app.button("Sign in").first.click()
            app.visit("/saved")
            app.sees(f"Signed in as {user}")
            return app

        stranger = visitor(server.url)
        stranger.click("Save")
        stranger.sees("Saving needs you to sign in", "Download this analysis")
        first = signed_in("user-1")
        first.go("Analyse")
        first.save("Mine")
        signed_in("user-2").sees("Nothing is saved yet")
        signed_in("user-1").sees("Mine")
