"""Every question of every built-in strategy on the chat page, with Android's keyboard open."""

from dataclasses import replace
from functools import cache

import pytest
from bidi import get_display
from playwright.async_api import expect

from bot.cards import draw_card
from bot.markup import without_tags
from bot.polls.parts.stories import built_in
from bot.polls.poll import Poll
from bot.sandbox import Sandbox
from bot.sandbox.messages import BOT, File, InlineButton, as_photo
from bot.sandbox.text import parse_html
from bot.survey.state import Notice, Stage
from locales import get_translator, languages
from strategies import strategy_names
from tests.cards.reader import Picture
from tests.support.browser import needs_browser, phone_page
from tests.support.machine import screen_of, walk
from tests.support.strategies import example

# Fifteen characters with no space to wrap at, which makes the tallest card.
NAME = {
    "en": "Homeownership_{}",
    "he": "האוניברסיטאות_{}",
    "ar": "والمستشفياتهم_{}",
    "ru": "Водоснабжение_{}",
}
BUDGET = "20 20 25 20 15"
# Scroll to each message as if it were the newest, and measure its parts in the window.
MEASURES = """async log => {
    const found = [], box = node => node.getBoundingClientRect().toJSON();
    for (const message of [...log.children].reverse()) {
        const photo = message.querySelector("img");
        await photo.decode();
        log.scrollTop = log.scrollHeight;
        const buttons = [...message.querySelectorAll(".keyboard button")];
        const cut = buttons.filter(button => button.scrollWidth > button.clientWidth);
        const prompt = [...message.querySelectorAll(".text > b")].at(-1);
        found.unshift({
            chat: box(log),
            photo: box(photo),
            stamp: box(message.querySelector("time")),
            promptLine: [...prompt.getClientRects()].at(-1).toJSON(),
            buttons: buttons.map(box),
            cut: cut.map(button => button.textContent),
        });
        message.remove();
    }
    return found;
}"""


def poll_of(strategy):
    names = [{code: name.format(n) for code, name in NAME.items()} for n in range(5)]
    parameters = example(strategy).model_dump(mode="json", exclude_none=True)
    return Poll.model_validate(
        {
            "code": "fit",
            "story": {"title": "A budget", "issues": names},
            "strategy": {"name": strategy, **parameters},
            "alertness": {"min_seconds": 0},
        }
    )


@cache
def questions():
    """Each step of each question with its poll, in every language."""
    polls = map(poll_of, strategy_names())
    return [
        (poll, replace(state, language=language))
        for poll in polls
        for state in walk(poll, "en", BUDGET)
        if state.stage is Stage.QUESTION
        for language in languages()
    ]


def one_of_each_shape():
    """Screens that differ only in their numbers take the same room.

    Each alphabet gets every shape. Other languages add a finished ranking to `built_in_pairs`.
    """
    shapes = {}
    for poll, state in questions():
        options = state.question.options
        shape = len(options), len(options[0].years), len(state.picks), state.position > 0
        if state.language in NAME or len(state.picks) == 4:
            shapes[state.language, *shape] = poll, state
    return list(shapes.values())


def built_in_pairs():
    """The government's five issues, for one year and for two, in every language."""
    for strategy in "single_peaked", "biennial":
        poll = poll_of(strategy).model_copy(update={"story": built_in("government", languages())})
        state = next(state for state in walk(poll, "en", BUDGET) if state.position == 1)
        yield from ((poll, replace(state, language=language)) for language in languages())


async def measured(screens):
    """Each screen's picture, read back, and the measures of its message on a phone."""
    async with Sandbox() as sandbox:
        pictures = []
        for screen in screens:
            png = draw_card(screen.card)
            pictures.append(Picture(png, screen.card.year_labels))
            keyboard = tuple(
                tuple(InlineButton(x.label, x.data) for x in row) for row in screen.buttons
            )
            photo = {"file": as_photo(File("photo", "card.png", png)), "caption_above": True}
            chat = sandbox.world.chats[sandbox.researcher_id]
            sandbox.world.post(chat, BOT, parse_html(screen.caption), keyboard=keyboard, **photo)
        async with phone_page(sandbox.url) as page:
            await expect(page.get_by_role("article")).to_have_count(len(screens))
            await page.get_by_role("button", name="Keyboard").click()
            measures = await page.get_by_role("log").evaluate(MEASURES)
    return list(zip(pictures, measures, strict=True))


def assert_whole_over_its_buttons(picture, seen):
    chat, photo, stamp = seen["chat"], seen["photo"], seen["stamp"]
    assert (chat["height"], photo["width"]) == (370, 316)
    assert photo["height"] == pytest.approx(picture.height / picture.point, abs=0.1)
    assert chat["top"] <= photo["top"] and seen["buttons"][-1]["bottom"] <= chat["bottom"]
    assert len({button["top"] for button in seen["buttons"]}) == 2 and not seen["cut"]
    assert photo["top"] < stamp["top"] < stamp["bottom"] <= photo["bottom"]
    covered = photo["right"] - stamp["left"], photo["bottom"] - stamp["top"]
    assert picture.is_blank_under_the_stamp(*covered)
    for option, button in zip(picture.options(), seen["buttons"], strict=False):
        left, right = (photo["left"] + 316 * edge for edge in (option.left, option.right))
        assert button["left"] - 4 < left < right < button["right"] + 4  # the gap to the next one


def test_every_caption_has_room_for_its_numbers():
    for poll, state in questions():
        screen = screen_of(poll, replace(state, preview=True), Notice.USE_BUTTONS)
        assert screen.caption.startswith("<blockquote expandable>"), (poll.strategy, state.language)


def test_a_finished_ranking_is_spelt_out_in_the_direction_of_reading():
    last_steps = {s.language: (poll, s) for poll, s in questions() if len(s.picks) == 4}
    assert len(last_steps) == len(languages())
    for language, (poll, state) in last_steps.items():
        caption = without_tags(screen_of(poll, replace(state, picks=(2, 0, 4, 1))).caption)
        (line,) = (line for line in caption.splitlines() if "\u20e3" in line)
        seen = "".join(filter(str.isalnum, get_display(line)))
        assert seen[:: -1 if get_translator(language).right_to_left else 1] == "1C2A3E4B5D"


@needs_browser
async def test_with_the_keyboard_open_a_card_is_whole_and_each_option_is_over_its_button():
    usual = list(built_in_pairs())
    cards = await measured([screen_of(*asked) for asked in (*usual, *one_of_each_shape())])
    for picture, seen in cards:
        assert_whole_over_its_buttons(picture, seen)
    for _, seen in cards[: len(usual)]:
        assert seen["chat"]["top"] <= seen["promptLine"]["top"] < seen["photo"]["top"]
