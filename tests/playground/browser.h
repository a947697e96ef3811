/* Headless Chromium, driven through chromedriver's WebDriver protocol. Any fault fails the test.
 * Elements are named by CSS selectors, and input goes through the browser as a person's would. */
#ifndef PLAYGROUND_BROWSER_H
#define PLAYGROUND_BROWSER_H

/* WebDriver's codes for keys with no character. */
#define KEY_TAB "\uE004"
#define KEY_PAGE_DOWN "\uE00F"
#define KEY_ENTER "\uE007"
#define KEY_RIGHT "\uE014"
#define KEY_SELECT_ALL "\uE009a\uE000"

/* Needs the scratch folder of cli/script.h, where it also puts downloads. */
void browser_start(void);
void browser_stop(void);

void browser_open(const char *url, int width, int height);

/* The value of a JavaScript expression, awaited and made a string, which lasts until the next call.
 * In it, $(selector) finds an element and text(selector) gives its text. */
const char *browser_value(const char *expression);

/* Returns once the expression is true. */
void browser_await(const char *expression);

void browser_click(const char *selector);

/* Focuses an element and types. A file input takes a path. */
void browser_type(const char *selector, const char *keys);

/* Presses the mouse, moves it and lets go, at offsets from an element's centre. */
void browser_drag(const char *selector, int from_x, int from_y, int to_x, int to_y);

/* Asserts that no script threw and the Content-Security-Policy blocked nothing, since last asked.
 */
void browser_assert_no_errors(void);

#endif
