"""Random taps and keys, as from a sleeve or the rain. Nothing may crash, clip, or leave a file that will not open."""

import os
import random

import pytest

from core.model.profile import method_ids
from core.storage import store
from fieldapp.tui.dialogs.browse import Browse
from fieldapp.tui.home.home import Home
from fieldapp.tui.widgets.keys import Key
from tests.support.driver import MORNING, in_loop, operating
from tests.support.report_builders import usual
from tests.support.samples import written

KEYS = [*"0123456789.-,", *"0123", "enter", "enter", "enter", "enter", "down", "pagedown", "backspace", "f9", "escape"]
LAYOUTS = [((80, 24), "en"), ((80, 24), "ja"), ((60, 50), "en"), ((60, 40), "ja"), ((120, 40), "en")]


@pytest.mark.parametrize("seed", range(int(os.environ.get("FIELDAPP_FUMBLES", "2"))))
@in_loop
async def test_fumbling(tmp_path, seed):
    chance = random.Random(seed)
    for name in chance.sample(sorted(method_ids()), 2):
        session = usual(name)
        stage = session.stages[-1]
        stage.started, stage.ended, stage.ended_as, stage.anchor = MORNING, None, None, None
        path = written(tmp_path / f"{name}.toml", session)
    before = len(stage.readings)
    async with operating(tmp_path, *chance.choice(LAYOUTS), file=path) as operator:
        for _ in range(200):
            page, roll = operator.app.screen, chance.random()
            keys = [key for key in page.query(Key) if key.visible and key.hotkey not in ("q", "p", "f")]
            if isinstance(page, Browse):  # stay inside this test's own folder
                await operator.press("escape")
            elif roll < 0.3 and keys and not isinstance(page, Home):
                await operator.tap_key(chance.choice(keys).label)
            elif roll < 0.38:
                await operator.wait(chance.choice((5, 60, 4000)))
            else:
                await operator.press(chance.choice(KEYS))
    assert all(store.load(each).method for each in store.session_files(tmp_path))
    assert len(store.load(path).stages[len(session.stages) - 1].readings) >= before
