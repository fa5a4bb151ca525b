#include "report/references.h"

static const char *const works[BSC_N_WORKS] = {
    [BSC_WORK_TUTORIAL] = "K. E. Tatsis, V. K. Dertimanis and E. N. Chatzi (2022). Sequential "
                          "Bayesian inference for uncertain nonlinear dynamic systems: a tutorial. "
                          "Journal of Structural Dynamics 1, 236–262.",
    [BSC_WORK_UNSCENTED] = "S. J. Julier and J. K. Uhlmann (2004). Unscented filtering and "
                           "nonlinear estimation. Proceedings of the IEEE 92(3), 401–422.",
    [BSC_WORK_CUBATURE] = "I. Arasaratnam and S. Haykin (2009). Cubature Kalman filters. IEEE "
                          "Transactions on Automatic Control 54(6), 1254–1269.",
    [BSC_WORK_GAUSS_HERMITE] =
        "K. Ito and K. Xiong (2000). Gaussian filters for nonlinear filtering problems. IEEE "
        "Transactions on Automatic Control 45(5), 910–927.",
    [BSC_WORK_BOOTSTRAP] =
        "N. J. Gordon, D. J. Salmond and A. F. M. Smith (1993). Novel approach to "
        "nonlinear/non-Gaussian Bayesian state estimation. IEE Proceedings F 140(2), 107–113.",
    [BSC_WORK_SIGMA_POINT] =
        "R. van der Merwe (2004). Sigma-point Kalman filters for probabilistic inference in "
        "dynamic state-space models. PhD thesis, Oregon Health & Science University.",
    [BSC_WORK_RAO_BLACKWELL] =
        "A. Doucet, N. de Freitas, K. Murphy and S. Russell (2000). Rao-Blackwellised particle "
        "filtering for dynamic Bayesian networks. Proceedings of the 16th Conference on "
        "Uncertainty in Artificial Intelligence, 176–183.",
    [BSC_WORK_DUAL] = "S. Eftekhar Azam, E. Chatzi and C. Papadimitriou (2015). A dual Kalman "
                      "filter approach for state estimation via output-only acceleration "
                      "measurements. Mechanical Systems and Signal Processing 60–61, 866–886.",
    [BSC_WORK_JOINT_INPUT] =
        "S. Gillijns and B. De Moor (2007). Unbiased minimum-variance input and state estimation "
        "for linear discrete-time systems with direct feedthrough. Automatica 43(5), 934–937.",
    [BSC_WORK_SMOOTHER] = "H. E. Rauch, F. Tung and C. T. Striebel (1965). Maximum likelihood "
                          "estimates of linear dynamic systems. AIAA Journal 3(8), 1445–1450.",
    [BSC_WORK_SHRINKAGE] =
        "J. Liu and M. West (2001). Combined parameter and state estimation in simulation-based "
        "filtering. In Sequential Monte Carlo Methods in Practice, Springer, 197–223.",
    [BSC_WORK_MOVES] =
        "W. R. Gilks and C. Berzuini (2001). Following a moving target: Monte Carlo inference for "
        "dynamic Bayesian models. Journal of the Royal Statistical Society B 63(1), 127–146.",
    [BSC_WORK_SUBSPACE] =
        "P. Van Overschee and B. De Moor (1996). Subspace Identification for Linear Systems: "
        "Theory, Implementation, Applications. Kluwer Academic Publishers.",
    [BSC_WORK_SMC_SAMPLER] = "P. Del Moral, A. Doucet and A. Jasra (2006). Sequential Monte Carlo "
                             "samplers. Journal of the Royal Statistical Society B 68(3), 411–436.",
};

size_t bsc_cite(BscBibliography *bibliography, BscWork work) {
  for (size_t i = 0; i < bibliography->count; i++)
    if (bibliography->cited[i] == work)
      return i + 1;
  bibliography->cited[bibliography->count++] = work;
  return bibliography->count;
}

void bsc_bibliography_write(const BscBibliography *bibliography, BscPaper *paper) {
  for (size_t i = 0; i < bibliography->count; i++) {
    g_autofree char *mark = g_strdup_printf("[%zu]", i + 1);
    bsc_paper_item(paper, mark, works[bibliography->cited[i]]);
  }
}
