# The catalogues compile to LANG/LC_MESSAGES/ here, where uninstalled programs find them.
# build-aux/update-po.py renews the template; it also reads the lessons and the examples.
import('i18n').gettext('bayescope', preset: 'glib')
