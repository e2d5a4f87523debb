"""The route that describes the agency's profile and the services that are set up."""

from aiohttp import web

from gateway.util.model import Model
from gateway.views.profile import ProfileView, profile_view
from gateway.web.context import runtime_of


class Services(Model):
    """The optional services that are enabled in the settings."""

    location: bool
    location_link: bool
    translator: bool
    calls: bool


class CentreView(ProfileView):
    services: Services


async def profile(request: web.Request) -> CentreView:
    """The presets, type codes, agencies and languages."""
    runtime = runtime_of(request)
    services = Services(
        location=runtime.settings.location_service is not None,
        location_link=runtime.settings.location_link.enabled,
        translator=runtime.settings.translator is not None,
        calls=runtime.settings.places_calls,
    )
    return CentreView(**dict(profile_view(runtime.profile)), services=services)
