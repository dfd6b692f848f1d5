// Spectra's shift-invert Lanczos over Eigen's sparse LDLT, as a worker: see worker.py.

#include <Eigen/Geometry>
#include <Eigen/SparseCholesky>
#include <Spectra/SymGEigsShiftSolver.h>

#include <cstdint>
#include <fstream>
#include <iostream>
#include <string>
#include <vector>

using Sparse = Eigen::SparseMatrix<double>;
using Vector = Eigen::VectorXd;

constexpr double TOLERANCE = 1e-6;

struct Mesh {
    Eigen::Matrix3Xd positions;
    Eigen::Matrix<std::uint32_t, 3, Eigen::Dynamic> triangles;
};

// (K - shift M)^-1. Spectra's own operator would use a sparse LU, which is slower.
struct ShiftInvert {
    using Scalar = double;
    const Sparse &stiffness, &mass;
    Eigen::SimplicialLDLT<Sparse> factor;

    Eigen::Index rows() const { return mass.rows(); }
    Eigen::Index cols() const { return mass.cols(); }
    void set_shift(double shift) { factor.compute(stiffness - shift * mass); }
    void perform_op(const double *in, double *out) const {
        Vector::Map(out, rows()) = factor.solve(Vector::Map(in, rows()));
    }
};

// M is symmetric, so its transpose gives the faster product by rows.
struct MassProduct {
    using Scalar = double;
    const Sparse &mass;

    Eigen::Index rows() const { return mass.rows(); }
    Eigen::Index cols() const { return mass.cols(); }
    void perform_op(const double *in, double *out) const {
        Vector::Map(out, rows()).noalias() = mass.transpose() * Vector::Map(in, rows());
    }
};

Mesh load(const std::string &path) {
    std::ifstream file(path, std::ios::binary);
    file.exceptions(std::ios::failbit);
    std::uint64_t counts[2];
    file.read(reinterpret_cast<char *>(counts), sizeof counts);
    Mesh mesh;
    mesh.positions.resize(3, counts[0]);
    mesh.triangles.resize(3, counts[1]);
    file.read(reinterpret_cast<char *>(mesh.positions.data()), 24 * counts[0]);
    file.read(reinterpret_cast<char *>(mesh.triangles.data()), 12 * counts[1]);
    return mesh;
}

// Stiffness e_i . e_j / 4A and consistent mass (1 + [i = j]) A / 12.
void assemble(const Mesh &mesh, Sparse &stiffness, Sparse &mass) {
    std::vector<Eigen::Triplet<double>> stiffness_entries, mass_entries;
    for (const auto &corners : mesh.triangles.colwise()) {
        Eigen::Vector3d edges[3];
        for (int i = 0; i < 3; ++i)
            edges[i] = mesh.positions.col(corners[(i + 2) % 3]) - mesh.positions.col(corners[(i + 1) % 3]);
        const double area = edges[0].cross(edges[1]).norm() / 2;
        for (int i = 0; i < 3; ++i)
            for (int j = 0; j < 3; ++j) {
                stiffness_entries.emplace_back(corners[i], corners[j], edges[i].dot(edges[j]) / (4 * area));
                mass_entries.emplace_back(corners[i], corners[j], area / (i == j ? 6 : 12));
            }
    }
    stiffness.setFromTriplets(stiffness_entries.begin(), stiffness_entries.end());
    mass.setFromTriplets(mass_entries.begin(), mass_entries.end());
}

void solve(const Mesh &mesh, Eigen::Index count, Vector &values, Eigen::MatrixXd &vectors) {
    const Eigen::Index size = mesh.positions.cols();
    Sparse stiffness(size, size), mass(size, size);
    assemble(mesh, stiffness, mass);
    // Spectra's tolerances have absolute floors, so work at unit area.
    const double area = mass.sum();
    mass /= area;
    ShiftInvert inverse{stiffness, mass, {}};
    MassProduct product{mass};
    Spectra::SymGEigsShiftSolver<ShiftInvert, MassProduct, Spectra::GEigsMode::ShiftInvert> solver(
        inverse, product, count, std::min(size, 2 * count + 1), -1.0);
    solver.init();
    solver.compute(Spectra::SortRule::LargestMagn, 1000, TOLERANCE, Spectra::SortRule::SmallestAlge);
    if (solver.info() != Spectra::CompInfo::Successful) throw std::runtime_error("no convergence");
    values = solver.eigenvalues() / area;
    vectors = solver.eigenvectors();
    vectors /= std::sqrt(area);
}

int main() {
    Mesh mesh;
    Vector values;
    Eigen::MatrixXd vectors;
    for (std::string line; std::getline(std::cin, line); std::cout << std::endl) {
        const std::string argument = line.substr(line.find(' ') + 1);
        if (line.rfind("load", 0) == 0) {
            mesh = load(argument);
            vectors.resize(0, 0);
        } else if (line.rfind("solve", 0) == 0) {
            solve(mesh, std::stol(argument), values, vectors);
        } else {
            std::cout.write(reinterpret_cast<const char *>(values.data()), 8 * values.size());
            std::cout.write(reinterpret_cast<const char *>(vectors.data()), 8 * vectors.size());
        }
    }
}
