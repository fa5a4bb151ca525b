#include "scenario/figure-settings.h"

#include "base/error.h"

#include <math.h>

#define INTO(member) BSC_INTO(BscFigureOptions, member)
#define GIVEN(member) BSC_GIVEN(BscFigureOptions, member)
#define END(member)                                                                                \
  .fallback = NAN, .least = -1e300, .most = 1e300, BSC_INTO(BscAxesOptions, member)

static const BscSetting text_item = {.kind = BSC_SETTING_TEXT, BSC_ITEM(const char *)};

static const BscSetting axes_members[] = {
    {"left", BSC_SETTING_NUMBER, N_("Left"), N_("An end of the chart’s axes, in the data’s unit"),
     END(left)},
    {"right", BSC_SETTING_NUMBER, N_("Right"), N_("An end of the chart’s axes, in the data’s unit"),
     END(right)},
    {"bottom", BSC_SETTING_NUMBER, N_("Bottom"),
     N_("An end of the chart’s axes, in the data’s unit"), END(bottom)},
    {"top", BSC_SETTING_NUMBER, N_("Top"), N_("An end of the chart’s axes, in the data’s unit"),
     END(top)},
    {"log_x", BSC_SETTING_BOOLEAN, N_("Logarithmic x"), N_("Overrides the chart’s own scale"),
     BSC_INTO(BscAxesOptions, log_x), BSC_GIVEN(BscAxesOptions, has_log_x)},
    {"log_y", BSC_SETTING_BOOLEAN, N_("Logarithmic y"), N_("Overrides the chart’s own scale"),
     BSC_INTO(BscAxesOptions, log_y), BSC_GIVEN(BscAxesOptions, has_log_y)},
    {0},
};
static const BscSetting axes_item = {
    .kind = BSC_SETTING_OBJECT, .members = axes_members, BSC_ITEM(BscAxesOptions)};

/* Each in the order of its enum. */
static const BscChoice sizes[] = {{"two-columns", N_("Two columns")},
                                  {"one-column", N_("One column")},
                                  {"slide", N_("Slide")},
                                  {0}};
static const BscChoice fonts[] = {{"sans", N_("Sans serif")}, {"serif", N_("Serif")}, {0}};
static const BscChoice bands[] = {{"auto", N_("Automatic")},
                                  {"filled", N_("Filled")},
                                  {"outlined", N_("Outlined")},
                                  {"none", N_("None")},
                                  {0}};
static const BscChoice insets[] = {
    {"none", N_("None")}, {"auto", N_("Automatic")}, {"range", N_("Chosen times")}, {0}};
static const BscChoice panels[] = {
    {"none", N_("None")}, {"difference", N_("Difference")}, {"rms", N_("Running RMS")}, {0}};

static const BscSetting members[] = {
    {"signals", BSC_SETTING_TEXT, N_("Signals"), N_("Signals or families, between commas"),
     INTO(signals)},
    {"filter", BSC_SETTING_TEXT, N_("Filter"), N_("The filter’s name, in a view that shows one"),
     INTO(filter)},
    {"row", BSC_SETTING_INTEGER, N_("Row"),
     N_("Of the particles or the step, or at which loops end; the last by default"), .least = 0,
     .most = 1e15, INTO(row), GIVEN(has_row)},
    {"stage", BSC_SETTING_TEXT, N_("Stage"), N_("Of the step; its last by default"), INTO(stage)},
    {"runs", BSC_SETTING_INTEGER, N_("Runs"), N_("Compares over this many seeds, as box plots"),
     .least = 0, .most = 100000, INTO(runs)},
    {"chart", BSC_SETTING_TEXT, N_("Chart"), N_("The one chart to draw; all by default"),
     INTO(chart)},
    {"from", BSC_SETTING_NUMBER, N_("From"), N_("Where the time axis starts"), "s", INTO(from),
     GIVEN(has_from)},
    {"to", BSC_SETTING_NUMBER, N_("To"), N_("Where the time axis ends"), "s", INTO(to),
     GIVEN(has_to)},
    {"axes", BSC_SETTING_MAP, N_("Axes"), N_("The other axes’ ends and scales, by chart"),
     .members = &axes_item, INTO(axes)},
    {"hidden", BSC_SETTING_LIST, N_("Hidden"), N_("Series to leave out, such as ukf or measured"),
     .members = &text_item, INTO(hidden)},
    {"size", BSC_SETTING_CHOICE, N_("Size"),
     N_("Sets the width, a height to suit, and the size of the type"), .choices = sizes,
     INTO(size)},
    {"width", BSC_SETTING_NUMBER, N_("Width"), N_("In place of that of the size"), "mm",
     .positive = TRUE, INTO(width)},
    {"height", BSC_SETTING_NUMBER, N_("Height"), N_("In place of that of the size"), "mm",
     .positive = TRUE, INTO(height)},
    {"dpi", BSC_SETTING_NUMBER, N_("Resolution"), N_("The resolution of a PNG; 300 by default"),
     .positive = TRUE, INTO(dpi)},
    {"titled", BSC_SETTING_BOOLEAN, N_("Scenario’s title"),
     N_("Puts the scenario’s title above the figure"), INTO(titled)},
    {"title", BSC_SETTING_TEXT, N_("Title"), N_("A title of the figure’s own"), INTO(title)},
    {"bare", BSC_SETTING_BOOLEAN, N_("Charts alone"),
     N_("Leaves out the heading, equation and caption that a view brings"), INTO(bare)},
    {"letters", BSC_SETTING_BOOLEAN, N_("Letters (a), (b)"), N_("Letters the charts, row by row"),
     INTO(letters)},
    {"font", BSC_SETTING_CHOICE, N_("Font"), N_("Of all words and numbers"), .choices = fonts,
     INTO(font)},
    {"bands", BSC_SETTING_CHOICE, N_("Bands"),
     N_("Automatic fills a band that is alone, and outlines several"), .choices = bands,
     INTO(bands)},
    {"inset", BSC_SETTING_CHOICE, N_("Zoomed inset"),
     N_("Automatic enlarges the stretch in which a chart’s curves differ most"), .choices = insets,
     INTO(inset)},
    {"inset_from", BSC_SETTING_NUMBER, N_("Inset from"), N_("Where the inset’s time axis starts"),
     "s", .when = "inset", .is = "range", INTO(inset_from)},
    {"inset_to", BSC_SETTING_NUMBER, N_("Inset to"), N_("Where the inset’s time axis ends"), "s",
     .when = "inset", .is = "range", INTO(inset_to)},
    {"error", BSC_SETTING_CHOICE, N_("Error panel"),
     N_("Under each chart, the estimates less the truth or else the record"), .choices = panels,
     INTO(error)},
    {"labels", BSC_SETTING_MAP, N_("Labels"),
     N_("The legend’s words, by series; an empty one removes its entry"), .members = &text_item,
     INTO(labels)},
    {0},
};

const BscSetting bsc_figure_setting = {
    .kind = BSC_SETTING_OBJECT, .members = members, BSC_ITEM(BscFigureOptions)};
