"""Every warning, by its stable code. `{}` stands for the plants, zones or cells concerned."""

from gridwright._checks.texts import dataset, folder, plan, result

WARNING_TEXTS = folder.TEXTS | dataset.TEXTS | plan.TEXTS | result.TEXTS
