"""Uploads, the pile register, grouting evidence and reports."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None


def upgrade() -> None:
    op.create_table(
        "cache",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("stamp", sa.Text(), nullable=False),
        sa.Column("result", sa.Text(), nullable=False),
        sa.PrimaryKeyConstraint("kind", "subject", name=op.f("pk_cache")),
    )
    op.create_table(
        "claims", sa.Column("name", sa.Text(), nullable=False), sa.PrimaryKeyConstraint("name", name=op.f("pk_claims"))
    )
    op.create_table(
        "files",
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("sha256", name=op.f("pk_files")),
    )
    op.create_table(
        "reports",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("language", sa.Text(), nullable=False),
        sa.Column("revision", sa.Integer(), nullable=False),
        sa.Column("fingerprint", sa.Text(), nullable=False),
        sa.Column("issued_at", sa.DateTime(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("size", sa.Integer(), nullable=False),
        sa.Column("content", sa.LargeBinary(), nullable=False),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_reports")),
        sa.UniqueConstraint(
            "kind", "subject", "language", "revision", name=op.f("uq_reports_kind_subject_language_revision")
        ),
    )
    op.create_table(
        "uploads",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("sha256", sa.Text(), nullable=False),
        sa.Column("name", sa.Text(), nullable=False),
        sa.Column("options", sa.Text(), nullable=False),
        sa.Column("kinds", sa.Text(), nullable=False),
        sa.Column("records", sa.Integer(), nullable=False),
        sa.Column("replaces", sa.Boolean(), nullable=False),
        sa.Column("synthetic", sa.Boolean(), nullable=False),
        sa.Column("uploaded_at", sa.DateTime(), nullable=False),
        sa.Column("uploaded_by", sa.Text(), nullable=False),
        sa.Column("reason", sa.Text()),
        sa.Column("withdrawn_at", sa.DateTime()),
        sa.Column("withdrawn_by", sa.Text()),
        sa.Column("withdrawn_reason", sa.Text()),
        sa.ForeignKeyConstraint(["sha256"], ["files.sha256"], name=op.f("fk_uploads_sha256")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_uploads")),
    )
    op.create_index(op.f("ix_uploads_sha256"), "uploads", ["sha256"])
    op.create_table(
        "coverage",
        sa.Column("kind", sa.Text(), nullable=False),
        sa.Column("subject", sa.Text(), nullable=False),
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("current_rows", sa.Integer(), nullable=False),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_coverage_upload_id")),
        sa.PrimaryKeyConstraint("kind", "subject", "upload_id", name=op.f("pk_coverage")),
    )
    op.create_table(
        "grouting_readings",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text()),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("is_current", sa.Boolean(), nullable=False),
        sa.Column("superseded_by", sa.Integer()),
        sa.Column("pile", sa.Text(), nullable=False),
        sa.Column("pass", sa.Integer()),
        sa.Column("time", sa.DateTime()),
        sa.Column("elapsed_min", sa.Double()),
        sa.Column("pressure_mpa", sa.Double()),
        sa.Column("volume_l", sa.Double()),
        sa.Column("interval_volume_l", sa.Double()),
        sa.Column("flow_l_min", sa.Double()),
        sa.Column("cement_kg", sa.Double()),
        sa.Column("uplift_mm", sa.Double()),
        sa.Column("remark", sa.Text()),
        sa.ForeignKeyConstraint(["superseded_by"], ["uploads.id"], name=op.f("fk_grouting_readings_superseded_by")),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_grouting_readings_upload_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_grouting_readings")),
        info={"subject": "pile"},
    )
    op.create_index(op.f("ix_grouting_readings_pile"), "grouting_readings", ["pile"])
    op.create_table(
        "grouting_records",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text()),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("is_current", sa.Boolean(), nullable=False),
        sa.Column("superseded_by", sa.Integer()),
        sa.Column("pile", sa.Text(), nullable=False),
        sa.Column("pass", sa.Integer()),
        sa.Column("date", sa.Date()),
        sa.Column("pressure_mpa", sa.Double()),
        sa.Column("cement_kg", sa.Double()),
        sa.Column("age_d", sa.Double()),
        sa.Column("opening_pressure_mpa", sa.Double()),
        sa.Column("flush_water_kg", sa.Double()),
        sa.Column("remark", sa.Text()),
        sa.ForeignKeyConstraint(["superseded_by"], ["uploads.id"], name=op.f("fk_grouting_records_superseded_by")),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_grouting_records_upload_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_grouting_records")),
        info={"subject": "pile"},
    )
    op.create_index(op.f("ix_grouting_records_pile"), "grouting_records", ["pile"])
    op.create_table(
        "layers",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text()),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("is_current", sa.Boolean(), nullable=False),
        sa.Column("superseded_by", sa.Integer()),
        sa.Column("borehole", sa.Text(), nullable=False),
        sa.Column("soil", sa.Text()),
        sa.Column("layer", sa.Text()),
        sa.Column("name", sa.Text()),
        sa.Column("bottom_m", sa.Double()),
        sa.Column("unit_weight_kn_m3", sa.Double()),
        sa.Column("k0", sa.Double()),
        sa.Column("e_mpa", sa.Double()),
        sa.Column("qsk_kpa", sa.Double()),
        sa.Column("qsa_kpa", sa.Double()),
        sa.Column("qpk_kpa", sa.Double()),
        sa.Column("qpa_kpa", sa.Double()),
        sa.Column("beta_s", sa.Double()),
        sa.Column("beta_p", sa.Double()),
        sa.Column("es_mpa", sa.Double()),
        sa.Column("fak_kpa", sa.Double()),
        sa.ForeignKeyConstraint(["superseded_by"], ["uploads.id"], name=op.f("fk_layers_superseded_by")),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_layers_upload_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_layers")),
        info={"subject": "borehole"},
    )
    op.create_index(op.f("ix_layers_borehole"), "layers", ["borehole"])
    op.create_table(
        "piles",
        sa.Column("id", sa.Integer(), nullable=False),
        sa.Column("upload_id", sa.Integer(), nullable=False),
        sa.Column("sheet", sa.Text()),
        sa.Column("line", sa.Integer(), nullable=False),
        sa.Column("is_current", sa.Boolean(), nullable=False),
        sa.Column("superseded_by", sa.Integer()),
        sa.Column("pile", sa.Text(), nullable=False),
        sa.Column("borehole", sa.Text()),
        sa.Column("method", sa.Text()),
        sa.Column("shaft_grouting_depths_m", sa.Text()),
        sa.Column("cast_date", sa.Date()),
        sa.Column("diameter_mm", sa.Double()),
        sa.Column("length_m", sa.Double()),
        sa.Column("design_cement_kg", sa.Double()),
        sa.Column("design_pressure_mpa", sa.Double()),
        sa.Column("design_capacity_kn", sa.Double()),
        sa.Column("water_cement_ratio", sa.Double()),
        sa.Column("mud_cake_mm", sa.Double()),
        sa.Column("sediment_mm", sa.Double()),
        sa.Column("slurry_density", sa.Double()),
        sa.Column("axial_stiffness_mn", sa.Double()),
        sa.Column("x_m", sa.Double()),
        sa.Column("y_m", sa.Double()),
        sa.ForeignKeyConstraint(["superseded_by"], ["uploads.id"], name=op.f("fk_piles_superseded_by")),
        sa.ForeignKeyConstraint(["upload_id"], ["uploads.id"], name=op.f("fk_piles_upload_id")),
        sa.PrimaryKeyConstraint("id", name=op.f("pk_piles")),
        info={"subject": "pile"},
    )
    op.create_index(op.f("ix_piles_pile"), "piles", ["pile"])
