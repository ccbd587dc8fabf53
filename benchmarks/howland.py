"""The plane-stress answer for a hole of half the plate's width, from NGSolve at high order.

It shows how far Howland's published 2.16 is from converged. Run: python benchmarks/howland.py
"""

import ngsolve as ng
from netgen.occ import Circle, MoveTo, OCCGeometry, X, Y

POISSON = 0.3


def stress(displacement: ng.CoefficientFunction) -> ng.CoefficientFunction:
    swell = POISSON / (1 - POISSON**2) * ng.div(displacement) * ng.Id(2)
    return ng.Sym(ng.Grad(displacement)) / (1 + POISSON) + swell


quarter = MoveTo(0, 0).Rectangle(250, 50).Face() - Circle((0, 0), 25).Face()
quarter.edges.Min(X).name, quarter.edges.Min(Y).name, quarter.edges.Max(X).name = "x_cut", "y_cut", "end"
for order in (6, 8):
    mesh = ng.Mesh(OCCGeometry(quarter, dim=2).GenerateMesh(maxh=4)).Curve(order)
    space = ng.VectorH1(mesh, order=order, dirichletx="x_cut", dirichlety="y_cut")
    trial, test = space.TnT()
    stiffness = ng.BilinearForm(ng.InnerProduct(stress(trial), ng.Grad(test)) * ng.dx).Assemble()
    unit_net_stress = ng.LinearForm(0.5 * test[0] * ng.ds("end")).Assemble()
    solution = ng.GridFunction(space)
    solution.vec.data = stiffness.mat.Inverse(space.FreeDofs()) * unit_net_stress.vec
    print(f"order {order}: {stress(solution)(mesh(1e-9, 25 + 1e-7))[0]:.4f} times the net-section stress")
