from playwright.sync_api import expect


def drag_to_the_end(user, value):
    """The curve's dot must show `value`, and the flows must have moved, while the button is still down."""
    texts = user.page.locator(".js-plotly-plot .textpoint")
    grip = user.page.locator(".slider-grip-rect")
    grip.hover()
    before = texts.all_text_contents()
    user.page.mouse.down()
    for x in (1000, 1200, 1250, 1270):
        user.page.mouse.move(x, grip.bounding_box()["y"] + 5, steps=4)
    expect(texts.last).to_have_text(value)
    assert texts.all_text_contents()[:-1] != before[:-1]
    user.page.mouse.up()


def test_each_step_is_predicted_dragged_and_answered(visit):
    user = visit()
    user.click("Start the lessons", "link")
    expect(user.page.get_by_test_id("stSidebar")).to_be_hidden()
    for prediction, value in (("Fewer", "0"), ("It falls", "16,394"), ("More", "154")):
        expect(user.page.locator(".slider-container")).to_have_count(0)
        user.tick(prediction)
        drag_to_the_end(user, value)
        user.click("Show the answer")
        user.click("Next lesson")

    assert "lesson.step=braess" in user.page.url
    user.tick("Less time")
    user.sees("51.0 minutes, 300 riders")
    drag_to_the_end(user, "57.4")
    user.sees("57.2 minutes, 482 riders")
    user.sees("58.2 minutes, 59 riders")

    user.tick("5. Finding the balance")
    user.tick("Full steps")
    drag_to_the_end(user, "40.7")
