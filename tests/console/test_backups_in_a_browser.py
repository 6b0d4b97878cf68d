"""Daily backups are set up in one console, and restored with their key in another."""

from contextlib import closing

import pytest
from playwright.sync_api import expect

from immersive.clinic.database import Database
from immersive.clinic.encryption import new_key
from immersive.clinic.patients import Patient, save_patient
from tests.console.bench import Console, open_browser, press, ready


@pytest.mark.thorough
def test_an_encrypted_daily_backup_is_made_and_opens_on_another_computer(data_folder, tmp_path, stack):
    with closing(Database()) as database:
        save_patient(database, Patient("Quillon Marsh"))
    (disk := tmp_path / "Zoë's disk").mkdir()
    (other := tmp_path / "other").mkdir()
    page, faults = open_browser(stack)
    dialog = page.get_by_role("dialog")
    page.goto((console := Console(stack, data_folder)).link)
    page.goto(f"{console.address}/set-up#daily-backup")
    expect(page.get_by_text("There is no daily backup yet.")).to_be_visible()
    expect(page.get_by_label("Treadmill", exact=True)).to_be_visible()
    ready(page)
    press(page, "Choose the folder")
    for folder, answer in ((tmp_path / "missing", "There is no folder"), (disk, "Encrypted, it is safe")):
        dialog.get_by_label("Folder", exact=True).fill(str(folder))
        dialog.get_by_label("Folder", exact=True).press("Enter")
        expect(page.get_by_text(answer)).to_be_visible()
    press(dialog, "Encrypt them")
    key = dialog.get_by_text("AGE-SECRET-KEY-1").inner_text()
    press(dialog, "Encrypt the backups")
    expect(page.get_by_text("keep it first, and tick the box")).to_be_visible()
    expect(page.get_by_text("There is no folder")).to_have_count(0)
    dialog.get_by_role("checkbox").click()
    press(dialog, "Encrypt the backups")
    press(page, "Back up now")
    expect(page.get_by_text("The last good backup was made today")).to_be_visible()
    expect(page.get_by_text("Backing up…")).to_have_count(0)
    (backup,) = disk.iterdir()

    page.goto((console := Console(stack, other)).link)
    console.visit(page, "/restore")
    page.locator("input[type=file]").set_input_files(backup)
    for typed, answer in ((new_key(), "belongs to other backups"), (key, "1 patient with 0 sessions")):
        dialog.get_by_label("Backup key").last.fill(typed)
        dialog.get_by_label("Backup key").last.press("Enter")
        expect(dialog.get_by_text(answer)).to_be_visible()
    press(dialog, "Restore")
    press(dialog, "Open the patients")
    expect(page.get_by_text("Quillon Marsh")).to_be_visible()
    assert not faults
