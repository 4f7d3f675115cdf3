// The part of an exchange that passes its body to an Upload.
#include "../port.h"
#include "exchange.h"

namespace espalier::core {
namespace {

constexpr uint32_t kSilentUploadMs = 10000;

}  // namespace

bool Exchange::holdsUpload() {
  Upload& upload = *route_->upload;
  if (!uploadBegan_ && upload.owner_ && nowMs() - upload.heardAt_ >= kSilentUploadMs) {
    upload.owner_ = 0;
    upload.cancel();
  }
  if (upload.owner_ != (uploadBegan_ ? grant_.caller.request : 0)) {
    response_.busy();
    return false;
  }
  upload.heardAt_ = nowMs();
  if (uploadBegan_) return true;
  uploadBegan_ = true;
  Request request = makeRequest();
  const Result result = upload.begin(request);
  if (result) upload.owner_ = grant_.caller.request;
  if (!result) response_.error(result);
  return static_cast<bool>(result);
}

void Exchange::feedUpload(std::string_view bytes) {
  if (!holdsUpload()) return;
  const Result result = route_->upload->write(bytes);
  if (!result) response_.error(result);
}

void Exchange::finishUpload() {
  if (!holdsUpload()) return;
  route_->upload->owner_ = 0;
  uploadBegan_ = false;
  Request request = makeRequest();
  route_->upload->finish(request, response_);
  if (!answered()) response_.send(204);
}

void Exchange::cancelUpload() {
  uploadBegan_ = false;
  const Lock lock(Lock::Patiently);
  if (route_->upload->owner_ != grant_.caller.request) return;
  route_->upload->owner_ = 0;
  route_->upload->cancel();
}
}  // namespace espalier::core

void espalier::Upload::advance(core::Exchange& exchange, Step step, std::string_view bytes) {
  if (step == Step::Feed) return exchange.feedUpload(bytes);
  step == Step::Finish ? exchange.finishUpload() : exchange.cancelUpload();
}
