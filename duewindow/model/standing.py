"""What a solve is to a named plan. Whatever is drawn or written of the solve says so."""

from typing import Literal

from pydantic import BaseModel, Field, computed_field


class Standing(BaseModel):
    """A solve that is a version of a named plan, or that descends from one."""

    plan: str = Field(description="The plan's name.")
    version: int = Field(description="The solve's own. Where it is `unreleased`, the one that it revises.")
    state: Literal["in_force", "replaced", "unreleased"] = "in_force"
    version_in_force: int | None = None

    @computed_field(description="All this in words.")  # type: ignore[prop-decorator]
    @property
    def text(self) -> str:
        """Paper outlives a release, so it never says that a version is in force."""
        if self.state == "unreleased":
            return f"{self.plan}: a revision of version {self.version}, not released"
        successor = f" by version {self.version_in_force}" if self.version_in_force else ""
        return f"{self.plan}, version {self.version}" + f": replaced{successor}" * (self.state == "replaced")

    @property
    def file_stem(self) -> str:
        ending = {"in_force": "", "replaced": "-replaced", "unreleased": "-unreleased-revision"}[self.state]
        return f"{self.plan}-v{self.version}{ending}"
