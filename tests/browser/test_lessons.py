from playwright.sync_api import expect


def handle(user):
    return user.page.get_by_test_id("stMain").get_by_role("slider")


def dot(user):
    return user.page.locator(".js-plotly-plot .x2y2 .textpoint").last


def drag_to_the_end(user, value):
    """The curve's dot must show `value`, and the flows must have moved, while the button is still down."""
    labels = user.page.locator(".js-plotly-plot .xy .textpoint")
    handle(user).hover()
    before = labels.all_text_contents()
    box = handle(user).bounding_box()
    user.page.mouse.down()
    user.page.mouse.move(box["x"] + box["width"], box["y"] + box["height"] / 2, steps=16)
    expect(dot(user)).to_have_text(value)
    assert labels.all_text_contents() != before
    user.page.mouse.up()


def test_each_step_is_predicted_dragged_and_answered(visit):
    user = visit()
    user.click("Start the lessons", "link")
    expect(user.page.get_by_test_id("stSidebar")).to_be_hidden()
    steps = [("Fewer", "0"), ("It falls", "16,394"), ("More", "154"), ("Less time", "57.4"), ("Either", "35,253")]
    for prediction, value in steps:
        expect(handle(user)).to_have_count(0)
        user.tick(prediction)
        drag_to_the_end(user, value)
        expect(handle(user)).to_be_in_viewport(ratio=1)
        user.click("Show the answer")
        user.click("Next lesson")

    assert "lesson.step=fare" in user.page.url
    user.tick("No fare")
    user.sees("57.2 minutes, 482 riders")
    drag_to_the_end(user, "30,600")
    user.sees("51.0 minutes, 300 riders")


def test_on_a_phone_the_handle_is_by_its_result_and_follows_keys_and_typing(visit):
    user = visit("lesson-cost", width=390)
    user.page.get_by_role("button", name="It falls").press("Enter")
    for _ in range(6):  # sooner than the server answers
        handle(user).press("ArrowRight")
    expect(dot(user)).to_have_text("17,658")
    expect(handle(user)).to_have_attribute("aria-valuetext", "0.6")

    field = user.page.get_by_role("spinbutton")
    field.fill("1")
    field.press("Enter")
    expect(dot(user)).to_have_text("17,599")
    expect(handle(user)).to_have_value("10")

    field.evaluate("field => field.scrollIntoView({block: 'end'})")
    for part in (user.page.locator(".js-plotly-plot"), handle(user)):
        expect(part).to_be_in_viewport(ratio=1)
    assert user.page.get_by_test_id("stMain").evaluate("main => main.scrollWidth <= main.clientWidth")
