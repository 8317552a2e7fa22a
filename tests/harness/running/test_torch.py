from ekm.experiments.datasets.synthetic import generate


def test_ekm_torch_is_predicted_run_and_recorded_with_its_kernel_and_packages(project, cost, optimum):
    project.config(solvers=["ekm-torch"], device="cpu", threads=1, k=3)
    assert project.run() == 0
    (record,) = project.lines()
    assert (record["status"], record["backend"], record["device"], record["threads"]) == ("optimal", "torch", "cpu", 1)
    assert record["predicted_seconds"] > 0 and "torch" in record["versions"] and "triton" not in record["versions"]
    assert record["seconds"] < 1  # importing torch alone takes longer
    points = generate("uniform", 12, 2, 3, 0).values
    assert cost(points, record["medoids"]) == optimum(points, 3)
