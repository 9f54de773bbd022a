import pytest
from PySide6.QtCore import QCoreApplication, Qt, QThread

from driver import Driver
from virtual_display import ensure_display


@pytest.fixture(scope="session")
def qapp_args():
    ensure_display()
    QCoreApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    return ["stanchion"]


@pytest.fixture
def user(qtbot, tmp_path, capfd):
    """A window on its start page. Afterwards: no thread left running, and no complaint from VTK."""
    driver = Driver(tmp_path)
    yield driver
    driver.workspace.document.history.setClean()
    driver.window.close()
    assert not any(thread.isRunning() for thread in driver.window.findChildren(QThread))
    driver.close()
    assert "vtk" not in capfd.readouterr().err
