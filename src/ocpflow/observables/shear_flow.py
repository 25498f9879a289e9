"""The rate at which each block was sheared, and whether the fluid stayed a liquid."""

from ocpflow.model.observable import Observable, Rows
from ocpflow.model.settings import Settings
from ocpflow.store.layout import StoredArray, by_block


class ShearFlow(Observable):
    @staticmethod
    def follows_from(settings: Settings) -> bool:
        return settings.is_sheared

    @staticmethod
    def arrays(settings: Settings) -> list[StoredArray]:
        return [
            by_block("shear_rate", "float64", "dv_z/dy during the record (ω_p)"),
            by_block("string_order", "float32", "highest structure factor at right angles to the flow"),
        ]

    def end_block(self) -> Rows:
        from ocpflow.engine.measure.sheared_fluid import string_order

        return {"shear_rate": self.ions.box.shear_rate, "string_order": string_order(self.ions)}
